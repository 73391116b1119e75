"""The core, which decides and does no I/O; and the OpenFlow app that installs its routes."""
