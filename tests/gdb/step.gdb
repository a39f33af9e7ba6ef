# Steps through every instruction of the four layers, and looks at the stack from each.
break *in_wide
continue
set $caller = $x30
while $pc != $caller
  acs chain
  if $_any_caller_is("act", 0)
    finish
  else
    stepi
  end
end
