"""From a file's bytes to keys and values, with every fault located."""
