-- The bytes of sigrok's session files.

local function crc32(bytes)
  local crc = 0xffffffff
  for at = 1, #bytes do
    crc = crc ~ bytes:byte(at)
    for _ = 1, 8 do
      crc = crc >> 1 ~ (crc & 1) * 0xedb88320
    end
  end
  return crc ~ 0xffffffff
end

-- A zip archive with nothing compressed. `members` is a list of { name, bytes }.
local function zip(members)
  local files, directory = "", ""
  for _, member in ipairs(members) do
    local name, bytes = table.unpack(member)
    local common = ("<I2I2I2I2I2I4I4I4I2I2"):pack(10, 0, 0, 0, 33, crc32(bytes), #bytes, #bytes, #name, 0)
    directory = directory .. "PK\1\2\10\0" .. common .. ("<I2I2I2I4I4"):pack(0, 0, 0, 0, #files) .. name
    files = files .. "PK\3\4" .. common .. name .. bytes
  end
  return files .. directory .. "PK\5\6" .. ("<I4I2I2I4I4I2"):pack(0, #members, #members, #directory, #files, 0)
end

-- `keys` are lines of the metadata, and the rest are the chunks of samples.
local function sigrok(keys, ...)
  local members = { { "version", "2" }, { "metadata", "[device 1]\ncapturefile=logic-1\n" .. keys } }
  for number, chunk in ipairs({ ... }) do
    members[#members + 1] = { "logic-1-" .. number, chunk }
  end
  return zip(members)
end

return { zip = zip, session = sigrok }
