"""The modified Mesri creep model of Zhai, Wang and Dong."""
