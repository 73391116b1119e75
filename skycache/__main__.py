from skycache.cli import main

main()
