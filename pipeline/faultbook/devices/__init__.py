"""Devices as units of their own: their rates, their restoration, and the actions taken on them."""
