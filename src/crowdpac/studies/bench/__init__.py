"""`crowdpac bench`: how good and how expensive rankers and searches are. It gives no verdict."""
