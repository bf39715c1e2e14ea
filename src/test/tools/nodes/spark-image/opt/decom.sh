#!/bin/sh
# The preStop hook of an executor with decommissioning. The container ends when the executor does.
kill -PWR 1
exec sleep 86400
