"""What commands and tools are made with: the shell, actions, panels, dialogs and jobs."""
