"""Several owners who plan alone, operate together and agree a price, after Bai et al. 2022."""
