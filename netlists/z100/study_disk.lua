-- For `wirewrap sweep` of disk_read.wire: whether the Z-207 reads a track in each density.

local s100, z207 = require "s100", require "z207"
local study = dofile(sim.shipped("netlists/common/disk_study.lua"))

local SPIN_UP = "340ms"

sim.wait(sim.time(sim.option("power_on_reset")) + sim.time("10us"))
s100.take()
local fine = true
for _, density in ipairs({ "FM", "MFM" }) do
  local track = study.insert("disk0", density)
  z207.select { drive = 0, single_density = density == "FM" }
  z207.restore()
  sim.wait(SPIN_UP)
  fine = track.read(z207) and fine
end
assert(fine, "a sector did not read")
