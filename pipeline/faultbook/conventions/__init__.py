"""What every step agrees on: the folders of a workspace, periods and equal names."""
