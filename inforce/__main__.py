from inforce.cli.main import main

main()
