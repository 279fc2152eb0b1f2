"""What stands behind `crowdpac cost`."""
