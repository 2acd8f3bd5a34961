<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
		"https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is the formatter's job. These rules cover what it leaves open. -->
<module name="Checker">
	<module name="NewlineAtEndOfFile"/>
	<module name="FileLength">
		<property name="max" value="450"/>
		<property name="fileExtensions" value="java"/>
	</module>
	<module name="JavadocPackage"/>
	<module name="SuppressionSingleFilter">
		<property name="checks" value="JavadocPackage|MissingJavadocType|HideUtilityClassConstructor|FinalClass"/>
		<property name="files" value="[\\/]src[\\/]test[\\/]"/>
	</module>
	<!-- Its packages are described in the sources that it shares. -->
	<module name="SuppressionSingleFilter">
		<property name="checks" value="JavadocPackage"/>
		<property name="files" value="graceful-spring-boot3-starter"/>
	</module>
	<module name="TreeWalker">
		<module name="AvoidStarImport"/>
		<module name="RedundantImport"/>
		<module name="UnusedImports"/>
		<module name="ImportOrder">
			<property name="groups" value="java,/^javax?\./,*,org.springframework,dev.graceful"/>
			<property name="separated" value="true"/>
			<property name="option" value="bottom"/>
			<property name="sortStaticImportsAlphabetically" value="true"/>
		</module>
		<module name="IllegalImport">
			<property name="illegalPkgs" value="com.google.common,javax.annotation,org.jetbrains.annotations"/>
			<property name="illegalClasses" value="org.springframework.lang.Nullable,org.junit.jupiter.api.Assertions"/>
		</module>
		<module name="NeedBraces"/>
		<module name="EmptyCatchBlock"/>
		<module name="EqualsHashCode"/>
		<module name="FinalClass"/>
		<module name="InnerTypeLast"/>
		<module name="MissingJavadocType"/>
		<module name="MissingOverride"/>
		<module name="ModifierOrder"/>
		<module name="MultipleVariableDeclarations"/>
		<module name="OneTopLevelClass"/>
		<module name="RequireThis">
			<property name="checkMethods" value="false"/>
			<property name="validateOnlyOverlapping" value="false"/>
		</module>
		<module name="SimplifyBooleanExpression"/>
		<module name="SimplifyBooleanReturn"/>
		<module name="StringLiteralEquality"/>
		<module name="TodoComment">
			<property name="format" value="TODO|FIXME"/>
		</module>
		<module name="UnusedLocalVariable"/>
		<module name="IllegalType">
			<property name="illegalClassNames" value="var"/>
			<property name="tokens" value="VARIABLE_DEF"/>
		</module>
	</module>
</module>
