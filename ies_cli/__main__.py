from ies_cli.cli.main import main

main()
