from catchage.cli import main

main()
