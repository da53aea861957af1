"""The frame around the tools: where keys go, and what is where on the screen."""
