"""The report on a site's instruments: a few pages for the site, and one for each plate."""
