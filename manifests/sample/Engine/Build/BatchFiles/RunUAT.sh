#!/bin/sh
echo "The sample's RunUAT builds nothing. It was given: $*"
