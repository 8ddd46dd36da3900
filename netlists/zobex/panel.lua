-- The ZOBEX's reset button, for `run --window`. Its screen and keys are a terminal's: see --serial.

return {
  reset = require("machine").press_reset,
  probes = "A[0:15],DI[0:7],DO[0:7],pSYNC,pDBIN,pWR*,sMEMR,sINP,sOUT,RDY",
}
