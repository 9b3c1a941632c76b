# A generated example: the homes, their readings, the weather and the prices are made up.
# Put your own in their place. Paths are relative to this file.
version: 1
name: Elm Street
timezone: Europe/Berlin
currency: EUR
slotMinutes: 60 # 5, 15, 30 or 60

# The supplier's prices per kWh: a number, a CSV of time,price, or time-of-use bands.
tariff:
  import:
    - { from: "06:00", to: "22:00", price: 0.32 }
    - { from: "22:00", to: "06:00", price: 0.24 }
    - { from: "17:00", to: "20:00", days: mon-fri, price: 0.38 }
  export: 0.08

sharing: shapley # or mid-market, supply-demand-ratio, grid-only
market: auction # none, equilibrium, auction, nearest or demand-response
fee: 0 # per kWh shared between members
weather: weather.csv # optional; it improves the forecasts behind orders

# A meter is a file as the utility sent it, or a list of them. Locations are in metres.
members:
  - id: home-01 # 6 kWp of PV
    meter: meters/home-01.csv
    orchestrator: "0x74b8edd935f5E357A016C177B873Ce6f02d3C99f"
    location: { x: 1, y: 20 }
    battery: { capacityKwh: 7, powerKw: 3, chargeEfficiency: 0.95, dischargeEfficiency: 0.95 }
  - id: home-02
    meter: meters/home-02.csv
    location: { x: 33, y: 39 }
  - id: home-03 # 4 kWp of PV
    meter: meters/home-03.csv
    location: { x: 70, y: 24 }
