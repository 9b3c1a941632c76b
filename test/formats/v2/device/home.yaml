id: home-01
timezone: Europe/Berlin
slotMinutes: 60
meter: community/meters/home-01.csv
