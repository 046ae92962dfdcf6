@echo off
rem Runs a command in the project's own environment, which launch.py installs on first use:
rem   run faultbook run
rem With no command, as on a double click, it opens the local page. ./run does the same elsewhere.
setlocal
rem The current folder may be a received one: no program is taken from it, and with -I no module.
set "NoDefaultCurrentDirectoryInExePath=1"
if "%~1"=="" goto open

rem Windows has a python.exe that only points to its shop, so each one is tried.
set "new_enough=import sys; sys.exit(sys.version_info[:2] != max(sys.version_info[:2], (3, 8)))"
set "python=py -3"
%python% -I -S -c "%new_enough%" >nul 2>&1
if "%errorlevel%"=="0" goto run
set "python=python"
%python% -I -S -c "%new_enough%" >nul 2>&1
if "%errorlevel%"=="0" goto run
set python="%~dp0.venv\Scripts\python.exe"
%python% -I -S -c "%new_enough%" >nul 2>&1
if "%errorlevel%"=="0" goto run
echo faultbook needs Python 3.11 to 3.14. Install Python 3.13 from python.org, as the "Windows installer (64-bit)", also on ARM, and start this again. 1>&2
exit /b 1

:run
%python% -I "%~dp0launch.py" %*
exit /b %errorlevel%

:open
rem pushd gives a network share a drive letter, since cmd.exe cannot stand in one.
pushd "%~dp0"
call "%~f0" faultbook open
set "status=%errorlevel%"
popd
rem After a double click, the window would close before its message could be read.
if not "%status%"=="0" pause
exit /b %status%
