"""Where instances come from: files, folders, generators and public sets. Start at `sources`."""
