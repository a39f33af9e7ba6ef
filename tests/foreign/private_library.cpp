// Built by g++ with its own copies of libgcc and libstdc++.
extern "C" void call_with_destructor(void (*action)());

void call_with_destructor(void (*action)()) {
  const struct Local {
    ~Local() { __asm__ volatile(""); }
  } local;
  action();
}
