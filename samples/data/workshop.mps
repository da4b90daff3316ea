* A week's most profitable production. The optimum is 24 chairs and 14 tables, for 2200.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  profit
 L  timber
 L  labour
 L  varnish
COLUMNS
    chairs    profit    45             timber    5
    chairs    labour    10             varnish   1
    tables    profit    80             timber    20
    tables    labour    15             varnish   2
    shelves   profit    30             timber    10
    shelves   labour    6              varnish   1
RHS
    stock     timber    400            labour    450
    stock     varnish   60
BOUNDS
 UP demand    chairs    40
ENDATA
