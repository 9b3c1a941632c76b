# Generated readings. The account numbers pass their check digits, and are nobody's.
version: 1
name: Elm Street
timezone: Europe/Vienna
currency: EUR
slotMinutes: 60
supply: own
allocation: pro-rata
sharing: fixed-price
price: { buy: 0.12, sell: 0.10 }
tariff: { import: 0.28, export: 0.06, network: 0.07 }
money: bank
vat: 20
issuer:
  name: Elm Street Co-op
  postalAddress: 1 Elm Street, 12345 Town
  iban: DE02120300000000202051
  creditorId: DE98ZZZ09999999999
invoices: { memberFee: 2.50 }
members:
  - id: home-01
    meter: meters/home-01.csv
  - id: home-02
    meter: meters/home-02.csv
    tariff: { import: 0.31 }
    iban: AT611904300234573201
    mandate: { id: M-1, signed: 2025-05-01 }
  - id: home-03
    meter: meters/home-03.csv
