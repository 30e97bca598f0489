"""Pictures of the runs of rkdleg."""
