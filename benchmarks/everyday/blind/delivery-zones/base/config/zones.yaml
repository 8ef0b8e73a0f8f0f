default_days: 14
zones:
  - name: "home"
    days: 2
    countries:
      - "DE"
      - "AT"
  - name: "nordic"
    days: 5
    countries:
      - "DK"
      - "FI"
      - "NO"
      - "SE"
