"""The settlement engine: plain data in, plain data out. It imports no Django and reads no clock."""
