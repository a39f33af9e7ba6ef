main: main.o jump.o throw.o
	$(CXX) $(LDFLAGS) $^ -o $@
