"""What commands and tools are made with: the context, actions, panels, dialogs and jobs."""
