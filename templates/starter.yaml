# A stepsmith model. Only "equations" or "interactions" is required.
description: Logistic hares and the lynx that eat them

parameters:
  r: 1 # a number, or a formula in other parameters
  K: { value: 20, unit: hares/km², description: Carrying capacity }
  attack: 0.4
  handling: 0.2
  efficiency: { value: 0.25, range: [0, 1] }
  m: 0.5

# Named parts of the equations, in any order. "g(u): ..." defines a function.
definitions:
  eaten: attack * hare * lynx / (1 + attack * handling * hare)

# Each species and its rate of change.
equations:
  hare: r * hare * (1 - hare / K) - eaten
  lynx: efficiency * eaten - m * lynx

initial: { hare: 15, lynx: 2 }

# The scheme for fixed steps. "stepsmith schemes" lists them.
scheme: auto

# Standard terms can be named instead of typed out. They add to the equations.
# interactions:
#   - { harvested: hare, rate: 0.1 }
#   - { immigrates: lynx, rate: 0.01 }
