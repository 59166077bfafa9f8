"""Speed and accuracy beside the peers, and the scripts that fit the shipped constants."""
