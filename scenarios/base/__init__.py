"""What every folder needs: arrays on a time grid, errors and safe writing."""
