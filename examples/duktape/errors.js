// Every error here is a longjmp inside Duktape, or a C++ exception under DUK_USE_CPP_EXCEPTIONS.
function fail(value) { throw value; }

function show(title, body) {
  try {
    print(title + ':', body());
  } catch (error) {
    print(title + ': threw', error);
  }
}

show('nested try, catch and finally', function () {
  var log = [];
  try {
    try {
      try { fail('a'); } finally { log.push('finally'); }
    } catch (error) {
      log.push(error);
      fail(error + 'b');
    } finally {
      try { fail('c'); } catch (error) { log.push(error); }
    }
  } catch (error) {
    log.push(error);
  }
  return log;
});

show('finally overrides', function () {
  for (var round = 0; round < 3; round++) {
    try { fail(round); } finally { continue; }
  }
  try { fail('lost'); } finally { return round; }
});

show('rethrown through 100 native calls', function () {
  function descend(depth) {
    try {
      return depth ? viaNative(descend.bind(null, depth - 1)) : fail(0);
    } catch (count) {
      throw count + 1;
    }
  }
  return descend(100);
});

show('thrown in C', function () { nativeThrow('out of range'); });
show('bad argument to C', function () { nativeThrow(7); });
show('caught in C', function () { return nativeCatch(function () { null.field; }); });
show('sort callback', function () { [3, 1, 2].sort(fail.bind(null, 'no order')); });
show('replace callback', function () { 'abc'.replace(/b/, fail); });
show('getter in JSON', function () { JSON.stringify([[{ get deep() { fail('getter'); } }]]); });
show('proxy trap', function () { new Proxy({}, { get: function (_, key) { fail(key); } }).trap; });
show('JSON parser', function () { JSON.parse('[[[[{"a": [1, 2,'); });
show('compiler', function () { eval('(function () { if (((1 +'); });
show('regular expression', function () { new RegExp('((((a'); });
show('native recursion limit', function () { (function again() { viaNative(again); })(); });

show('coroutine', function () {
  var thread = new Duktape.Thread(function () {
    try { Duktape.Thread.yield(1); } catch (error) { fail(error + ' and back'); }
  });
  Duktape.Thread.resume(thread);
  Duktape.Thread.resume(thread, 'there', true);
});

show('finalizer', function () {
  var runs = 0;
  Duktape.fin({}, function () { fail(++runs); });
  Duktape.gc();
  return runs;
});

show('2,000 errors from varying depths', function () {
  function descend(depth, value) {
    return depth ? [value].map(descend.bind(null, depth - 1)) : fail(value);
  }
  var sum = 0;
  for (var round = 0; round < 2000; round++) {
    try { descend(round % 4, round); } catch (value) { sum += value; }
  }
  return sum;
});
