"""From a file of any known format to its columns. Nothing here knows what a column means."""
