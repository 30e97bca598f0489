"""Runs a program without loading its libraries each time. tests/fork_server.cc tells how."""

import os
import socket
import subprocess
import tempfile

# They change from test to test, and no library reads them while it is loaded.
CHANGING = ("TMPDIR", "PYTEST_CURRENT_TEST")


class ForkServer:
    def __init__(self, program, tools):
        self.program, self.client = program, tools / "fork_client"
        self.environment = None  # that of the server, while there is one

    def wrap(self, command):
        """The same command, with the client before the program.

        It stays as it is if a test preloads a module of its own.
        """
        if self.program not in command or "LD_PRELOAD" in os.environ:
            return command

        # Another environment needs another server, since libraries read it when they start.
        environment = {name: value for name, value in os.environ.items() if name not in CHANGING}
        if environment != self.environment:
            self.stop()
            self._start(environment)
        at = command.index(self.program)
        return [*command[:at], self.client, self.address, *command[at:]]

    def stop(self):
        if self.environment is not None:
            self.environment = None
            self.process.terminate()
            self.process.wait()
            self.folder.cleanup()

    def _start(self, environment):
        self.folder = tempfile.TemporaryDirectory(dir="/tmp")  # a socket's path must be short
        self.address = f"{self.folder.name}/socket"
        # The loader would split a whole path at its spaces.
        preload = {"LD_PRELOAD": "./libfork_server.so"}
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(self.address)
            listener.listen()
            self.process = subprocess.Popen(
                [self.program], cwd=self.client.parent, env=environment | preload, stdin=listener
            )
        self.environment = environment
