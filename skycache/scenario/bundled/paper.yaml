# Row 5 of Table V in the CPS²DU paper. Every default is taken from it, so nothing needs setting.
version: 1
