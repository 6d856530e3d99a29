"""Recalls and service campaigns: how many units will still come in, and bursts that look like one."""
