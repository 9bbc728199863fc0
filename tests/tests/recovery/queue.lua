-- A priority queue on a binary heap.
local Queue = {}
Queue.__index = Queue

function Queue.new(less, ...)
  local queue = setmetatable({ items = {}, less = less or function(a, b) return a < b end }, Queue)
  for _, item in ipairs({ ... }) do
    queue:push(item)
  end
  return queue
end

function Queue:push(item)
  local items, at = self.items, #self.items + 1
  while at > 1 and self.less(item, items[at // 2]) do
    items[at] = items[at // 2]
    at = at // 2
  end
  items[at] = item
end

function Queue:pop()
  local items, at = self.items, 1
  local first, last = items[1], table.remove(items)
  if #items == 0 then
    return first
  end
  repeat
    local child = at * 2
    if child > #items then
      break
    elseif child < #items and self.less(items[child + 1], items[child]) then
      child = child + 1
    end
    local sinks = self.less(items[child], last)
    if sinks then items[at], at = items[child], child end
  until not sinks
  items[at] = last
  return first
end

print(("least: %d"):format(Queue.new(nil, 3, 1, 2):pop()))
