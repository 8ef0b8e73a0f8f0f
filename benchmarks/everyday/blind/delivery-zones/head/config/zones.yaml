---
default_days: 14
zones:
  - name: home
    days: 2
    countries:
      - DE
      - AT
      - CH
  - name: nordic
    days: 5
    countries:
      - DK
      - FI
      - NO
      - SE
