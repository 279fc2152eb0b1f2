"""`crowdpac bench`: how good and how dear rankers and searches are. It gives no verdict."""
