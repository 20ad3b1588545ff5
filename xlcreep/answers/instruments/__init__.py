"""What a site's plates and piezometers come to. `site` puts the rest together."""
