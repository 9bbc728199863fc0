function f(x)
  if x then
    g()
  h()
end

f(1)
