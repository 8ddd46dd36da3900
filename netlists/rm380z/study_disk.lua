-- For `wirewrap sweep` of disk_read.wire: whether the FDC reads a track.

local fdc = require "fdc"
local study = dofile(sim.shipped("netlists/common/disk_study.lua"))

local SPIN_UP = "340ms"

local track = study.insert("disk0", "FM")
fdc.start {}
fdc.restore()
sim.wait(SPIN_UP)
assert(track.read(fdc), "a sector did not read")
