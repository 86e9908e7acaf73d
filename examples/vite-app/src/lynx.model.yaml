# yaml-language-server: $schema=../node_modules/stepsmith/spec/stepsmith.schema.json
description: Logistic hares and the lynx that eat them
parameters:
  K: { value: 20, unit: hares/km², description: Carrying capacity }
interactions:
  - { grows: hare, law: logistic, rate: 1, capacity: K }
  - predator: lynx
    prey: hare
    response: holling-2
    attack: 0.4
    handling: 0.2
    efficiency: 0.25
  - { dies: lynx, rate: 0.5 }
initial: { hare: 15, lynx: 2 }
