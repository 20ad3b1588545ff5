"""The two methods that rest on laboratory creep tests: EPS replacement and modified Mesri."""
