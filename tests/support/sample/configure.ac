AC_INIT([sample], [1])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AC_PROG_CXX
LT_INIT
AC_CHECK_FUNC([longjmp], [], [AC_MSG_ERROR([longjmp is missing])])
AC_CHECK_FUNC([no_such_function], [AC_MSG_ERROR([every link succeeds])])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
