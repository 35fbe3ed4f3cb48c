"""Exact arguments that show the sign of a formula on any box, also an open or endless one."""
