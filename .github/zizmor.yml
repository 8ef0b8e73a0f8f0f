rules:
  unpinned-uses:
    config:
      policies:
        # GitHub's own actions and whyred go by their major version. Any other needs a commit id.
        actions/*: ref-pin
        OWNER/whyred/*: ref-pin
        "*": hash-pin
