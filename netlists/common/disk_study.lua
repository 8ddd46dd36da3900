-- For a board's study_disk.lua: whether its controller reads a whole track right at the first try.
--
--   local track = dofile(sim.shipped("netlists/common/disk_study.lua")).insert("disk0", "FM")
--   assert(track.read(card))

local study = {}

local CYLINDERS = 40
local SHAPES = { FM = { sectors = 10, size = 256 }, MFM = { sectors = 8, size = 512 } }

-- Puts in a 5.25-inch disk whose first track has random bytes.
function study.insert(drive, density)
  local shape, sectors, track = SHAPES[density], {}, {}
  for number = 1, shape.sectors do
    sectors[number] = ("."):rep(shape.size):gsub(".", function()
      return string.char(math.random(0, 255))
    end)
  end
  local path = os.tmpname()
  local file = assert(io.open(path, "wb"))
  file:write(table.concat(sectors), ("\xe5"):rep((CYLINDERS - 1) * shape.sectors * shape.size))
  file:close()
  sim.part(drive):insert(path)
  os.remove(path)

  -- A search for a lost sector takes several turns, so the first that fails ends it. Gives the sweep
  -- the result `FM` or `MFM`, and returns it.
  function track.read(card)
    local fine = true
    for number = 1, shape.sectors do
      local bytes, status = card.read_sector(0, number)
      fine = bytes == sectors[number] and status & (card.NOT_FOUND | card.CRC_ERROR | card.LOST_DATA) == 0
      if not fine then
        break
      end
    end
    sim.result(density, fine)
    return fine
  end

  return track
end

return study
