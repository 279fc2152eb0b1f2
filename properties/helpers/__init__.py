"""What the checks share: generated inputs, scripted crowds, and the workings of witnesses."""
