// Picks a device's icon from its name, or else from its kind.
const BY_KIND = {
  fixed: "power-plug-outline",
  shiftable: "washing-machine",
  elastic: "timer-sand",
  thermostat: "thermostat",
  hot_water: "water-boiler",
  car: "car-electric",
  inverter: "solar-power-variant-outline",
  battery: "home-battery-outline",
};
const BY_NAME = {
  shiftable: [[/dish|spül|vaat|vaisselle/, "dishwasher"], [/dry|trockn|droger|sèche/, "tumble-dryer"], [/bread|brot|brood|pain/, "bread-slice-outline"]],
  elastic: [[/pool|zwembad|piscine/, "pool"], [/freez|fridge|gefrier|kühl|vrie|koel|congél|frigo/, "fridge-outline"], [/humid|feucht|vocht/, "air-humidifier"], [/pump|pomp/, "pump"], [/heat|heiz|warm|chauff/, "radiator"]],
  fixed: [[/light|lamp|licht|lumi|éclair/, "lightbulb-outline"]],
};

export const iconOf = ({ name, kind }) =>
  BY_NAME[kind]?.find(([words]) => words.test(name.toLowerCase()))?.[1] ?? BY_KIND[kind] ?? BY_KIND.fixed;
