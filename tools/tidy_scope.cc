// A plug-in that keeps clang-tidy's checks out of the system's headers. It shows no findings there,
// yet searching those of deal.II takes most of its time. tools/tidy.py builds and loads it.
#include <clang/AST/ASTConsumer.h>
#include <clang/AST/ASTContext.h>
#include <clang/Frontend/FrontendPluginRegistry.h>

namespace
{
  struct OwnCode : clang::ASTConsumer
  {
    void HandleTranslationUnit(clang::ASTContext &context) override
    {
      // What a macro declares, such as GoogleTest's TEST, counts as being where the macro is used.
      std::vector<clang::Decl *> own;
      for (clang::Decl *const declaration : context.getTranslationUnitDecl()->decls())
        if (const clang::SourceLocation place = declaration->getLocation();
            place.isValid() && !context.getSourceManager().isInSystemHeader(place))
          own.push_back(declaration);
      context.setTraversalScope(own);
    }
  };

  struct NarrowScope : clang::PluginASTAction
  {
    std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance &,
                                                          llvm::StringRef) override
    {
      return std::make_unique<OwnCode>();
    }

    bool ParseArgs(const clang::CompilerInstance &, const std::vector<std::string> &) override
    {
      return true;
    }

    ActionType getActionType() override { return AddBeforeMainAction; }
  };

  const clang::FrontendPluginRegistry::Add<NarrowScope> registration("own-code", "");
} // namespace
