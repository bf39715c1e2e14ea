-- Sends the requests of a file in turn, and checks every answer.
--
-- The file has three lines for each request: the path, the body, and text that the answer must hold.
-- In them, @@@@@@@@ becomes the request's serial number and @@@@JOBS that of its job, so that no two
-- requests are alike. Arguments: the file, the first serial, a pause in ms, and a bearer token.
local requests, serial, pause, head = {}, 0, 0, ""
wrong = 0

local function split(text)
  local parts, at = {}, 1
  for from, mark, to in text:gmatch("()(@@@@[@J][@O][@B][@S])()") do
    parts[#parts + 1] = text:sub(at, from - 1)
    parts[#parts + 1] = mark == "@@@@@@@@"
    at = to
  end
  parts[#parts + 1] = text:sub(at)
  return parts
end

local function fill(parts, number)
  local out = {}
  for i, part in ipairs(parts) do
    out[i] = type(part) == "string" and part or ("%08d"):format(part and number or number / 64)
  end
  return table.concat(out)
end

function init(args)
  local file = assert(io.open(args[1]))
  for path in file:lines() do
    local body = file:read()
    requests[#requests + 1] = {path = path, length = #body, body = split(body), answer = split(file:read())}
  end
  serial, pause = tonumber(args[2]), tonumber(args[3])
  head = " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    .. (args[4] and "Authorization: Bearer " .. args[4] .. "\r\n" or "") .. "Content-Length: "
  if pause > 0 then delay = function() return pause end end
end

function request()
  serial = serial + 1
  local next = requests[serial % #requests + 1]
  return "POST " .. next.path .. head .. next.length .. "\r\n\r\n" .. fill(next.body, serial)
end

function response(status, headers, body)
  local number = tonumber(body:match('"uid":"serial%-(%d+)"')) or 0
  if status >= 300 or not body:find(fill(requests[number % #requests + 1].answer, number), 1, true) then
    wrong = wrong + 1
  end
end

local threads = {}

function setup(thread) threads[#threads + 1] = thread end

function done(summary, latency)
  local errors = summary.errors
  io.write(("RESULT %d %d %d %d\n"):format(summary.requests, summary.duration, latency:percentile(99),
    threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout))
end
