/** One small file of each format, between them with every section and form. */

export const CBF = `# Every domain, on variables and on rows
VER
3

OBJSENSE
MAX

VAR
8 6
F 1
L+ 1
L- 1
L= 1
Q 2
QR 2

CON
9 6
L= 1
L+ 1
L- 1
F 1
Q 2
QR 3

OBJACOORD
2
0 150.0
7 -0.25

OBJBCOORD
2.5

ACOORD
9
8 5 9.5
0 0 1.5
0 1 2
1 1 3
2 2 4
3 3 5
4 4 6
5 0 7
6 1 8

BCOORD
6
0 10
1 20
2 30
3 40
4 50
7 60.5
`;

export const MPS = `* Every type of row and bound
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  COST
 L  LIMIT
 G  DEMAND
 E  BALANCE
 L  BAND
 N  UNUSED
COLUMNS
    X1        COST             150.0   LIMIT              1.5
    X1        UNUSED              99
    X2        DEMAND               2   BALANCE              3
    X3        COST             -0.25   BAND                 4
    X4        LIMIT                5
    X5        DEMAND               6
    X6        BALANCE              7
RHS
    RHS       COST              -2.5   LIMIT               10
    RHS       DEMAND              20   BALANCE             30
    RHS       BAND                40
RANGES
    RNG       BAND                 8
BOUNDS
 UP BND       X1                 4.5
 LO BND       X2                  -1
 FX BND       X3                   2
 FR BND       X4
 MI BND       X5
 PL BND       X6
ENDATA
`;

export const QPS = `NAME          QUADRATIC
ROWS
 N  COST
 G  SUM
COLUMNS
    X         COST             150.0   SUM                  1
    Y         COST             -0.25   SUM                  1
RHS
    RHS       SUM                1.5
QUADOBJ
    X         X                    4
    X         Y                   -1
    Y         Y                  2.5
ENDATA
`;

export const JSON_TEXT = `{
  "format": "coneprog",
  "version": 1,
  "f": [150.0, -0.25],
  "H": { "rows": 2, "cols": 2, "data": [2, 0, 0, 1] },
  "offset": 2.5,
  "A": [[1, 2], [3, 4]],
  "b": [5, null],
  "Aeq": { "rows": 1, "cols": 2, "colPtr": [0, 1, 2], "rowIndices": [0, 0], "values": [6, 7] },
  "beq": { "size": 1, "indices": [0], "values": [8] },
  "lb": [null, -1],
  "ub": 9,
  "socConstraints": [
    { "A": [[1, 0]], "b": [0.5], "d": [0, 1], "gamma": -2 },
    { "A": [[0, 1]], "b": [], "d1": [1, 0], "gamma1": -1, "d2": [], "gamma2": -3 },
    {
      "G": { "rows": 2, "cols": 2, "rowPtr": [0, 1, 2], "colIndices": [0, 1], "values": [1, 2] },
      "h": [-7, 0], "sizes": [2], "rotated": [false]
    }
  ],
  "variableNames": ["x", "y"],
  "options": { "maxIterations": 50 }
}
`;

export const LP = `\\ Every kind of row and bound
Maximize
 profit: 150.0 x -0.25 y + [ - 4 x^2 + 2 x * y - 3 y ^ 2 ] / 2 + 2.5
Subject To
 limit: 1.5 x + 5 z <= 10
 demand: 2 y + w >= 20
 balance: 3 y - w = 30
 band: 32 <= 4 z - x <= 40
 disc: [ x^2 + y^2 ] <= 9
Bounds
 x <= 4.5
 -1 <= y
 z = 2
 w free
End
`;

export const SDPA = `"A matrix of order 2, and two inequalities
2 =mdim
2 =nblocks
{2, -2}
150.0 -0.25
0 1 1 2 -1
1 1 1 1 2
2 1 2 2 3
0 2 2 2 4
1 2 1 1 5
2 2 2 2 6
`;

/** CBF with the cones beyond second order, and integers. */
export const CONIC_CBF = `VER
3
POWCONES
1 2
2
1
3
POW*CONES
1 3
3
1
1
2
OBJSENSE
MIN
PSDVAR
1
2
VAR
3 1
@0:POW 3
INT
1
2
PSDCON
1
2
CON
11 3
EXP 3
EXP* 3
@0:POW* 5
OBJFCOORD
1
0 1 0 1.5
FCOORD
1
0 0 0 1 2
ACOORD
3
1 0 3
4 1 4
5 2 5
BCOORD
2
2 6
4 7
HCOORD
1
0 1 1 0 8
DCOORD
1
0 1 1 9
`;

export const SAMPLES = { lp: LP, 'dat-s': SDPA, cbf: CBF, mps: MPS, qps: QPS, json: JSON_TEXT };

/** A text with one piece, which it must have, replaced. */
export function edit(text, piece, replacement) {
  if (!text.includes(piece)) throw new Error(`the sample has no ${JSON.stringify(piece)}`);
  return text.replace(piece, () => replacement);
}
