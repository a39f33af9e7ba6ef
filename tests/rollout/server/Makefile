install: server
	install -D server $(DESTDIR)/usr/bin/server

clean:
	rm -f server

.PHONY: install clean
