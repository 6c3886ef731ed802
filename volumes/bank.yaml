# A small bank. `npm start` seeds it and runs bank.js on it.
label: DEMO01
datasets:
  DEMO.PARMLIB:
    recfm: FB
    lrecl: 80
    members:
      START: { records: [MODE=TEST, TITLE=DAILY POSTING], aliases: [GO] }
  # An account is its number (11 bytes), name (20) and balance in cents (9).
  DEMO.ACCOUNTS:
    org: KSDS
    recfm: F
    lrecl: 40
    key: { offset: 0, length: 11 }
    from: { path: accounts.txt, format: text }
  # A transaction is an account number (11 bytes) and a signed amount in cents (9).
  DEMO.TRANS:
    recfm: FB
    lrecl: 20
    records:
      - 00000000042+00012500
      - 00000000007-00003000
      - 00000000099+00000100
      - 00000000042-00000750
files:
  DKA0:[REPORTS]DAILY.TXT;1: { rfm: var, records: [nothing posted yet] }
