"""The engine that moves real bytes through real switches.

`engine` runs beside the core. It starts `inside` in private namespaces, which builds the network.
"""
