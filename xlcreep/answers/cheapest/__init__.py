"""The cheapest treatment of a route.

`ways` lists what may be built at a chainage, `trials` says how one plan behaves there, and `search`
finds the cheapest that will do. `props` holds up one that would slip, and `obstacles` says why
there is none. `stretches` then chooses for the whole route, `choices` gives the best of each other
kind, and `route` puts it all together.
"""
