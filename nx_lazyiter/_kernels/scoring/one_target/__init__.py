"""Tables of what each single target leaves, read off one `outline`."""
